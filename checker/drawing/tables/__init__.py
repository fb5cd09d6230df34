"""The tables of a sheet: bar schedules, member schedules, and stirrups listed under the spans."""
