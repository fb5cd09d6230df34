"""The rule language: parse, check units and names, evaluate, explain. Knows no file format."""
