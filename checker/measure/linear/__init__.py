"""What beams, columns and piles have in common: sections, stirrups, laps and anchorage."""
