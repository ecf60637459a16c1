"""One parser for each file format. Each gives tables, and knows nothing of costs or instances."""
