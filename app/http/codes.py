"""The word for each kind of failure, with its status. Programs branch on them, so none is ever renamed."""

from typing import get_args

from solver.model.faults import FaultCode

_CODES = {
    400: ("damaged_body",),
    401: ("no_valid_key",),
    403: ("host_not_allowed", "origin_not_allowed"),
    404: ("no_such_job", "no_such_sweep", "no_such_route"),
    405: ("method_not_allowed",),
    409: ("job_not_ended", "job_failed", "job_cancelled"),
    413: ("body_too_large",),
    415: ("unsupported_media_type",),
    422: (*get_args(FaultCode), "idempotency_key_reused", "webhook_not_allowed"),
    429: ("queue_full", "key_storage_full", "too_many_large_requests"),
    500: ("internal_error",),
    503: ("store_unavailable", "store_full", "server_busy", "out_of_memory", "no_worker"),
}
STATUS_OF: dict[str, int] = {code: status for status, codes in _CODES.items() for code in codes}
