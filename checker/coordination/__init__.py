"""What needs the whole job, with its materials: the general notes, and models against their drawings."""
