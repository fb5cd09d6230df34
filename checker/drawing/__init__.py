"""Reads drawings: a DXF file to sheets, sheets to views, views to members."""
