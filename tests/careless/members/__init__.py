"""Each module details one kind of member soundly, and states what that member cannot do without."""
