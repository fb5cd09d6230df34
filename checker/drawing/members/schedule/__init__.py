"""Bar schedules and member schedules."""
