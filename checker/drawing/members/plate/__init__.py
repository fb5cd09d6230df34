"""What drawn slabs, stairs and foundations share: their scale, thickness, mats and cover."""
