local QUEUE = 'netdesign:queue'       -- queued jobs, by number
local TURNS = 'netdesign:turns'       -- owners, by when a job of theirs was last claimed
local LEASES = 'netdesign:leases'     -- running jobs, by when their lease runs out
local ENDED = 'netdesign:ended'       -- ended jobs that are not kept, by when they ended or were let go
local SLOTS = 'netdesign:slots'       -- solving processes, by when their heartbeat runs out
local COUNTERS = 'netdesign:counters' -- the last job number, jobs by status, totals for metrics, and how far each owner is upgraded
-- Streams, where channels would need a right that users often lack, and are shared between databases.
local CHANGES = 'netdesign:changes'   -- the ids of the latest jobs and sweeps to change
local BELL = 'netdesign:bell'         -- an entry whenever a worker should look at the queue
local PARTS = { 'instance', 'design', 'result', 'baseline', 'outcome', 'events' }

local function job_key(id) return 'netdesign:job:' .. id end
local function part_key(id, part) return job_key(id) .. ':' .. part end
local function list_key(owner, status) return 'netdesign:jobs:' .. owner .. ':' .. status end
local function study_key(owner, study) return list_key(owner, 'study:' .. study) end
local function idempotency_key(owner, digest) return 'netdesign:idempotency:' .. owner .. ':' .. digest end
local function sweep_key(id) return 'netdesign:sweep:' .. id end
local function points_key(id) return sweep_key(id) .. ':points' end
local function sweeps_key(owner) return 'netdesign:sweeps:' .. owner end
