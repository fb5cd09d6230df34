"""Turns each page of a PDF plot into the same Sheet that a CAD file gives."""
