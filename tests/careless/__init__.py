"""Sound buildings from a seed, a careless modeller who changes them, and an oracle that judges the change.

Only `trial` calls the product, and nothing here shares its code. Units are N, mm and MPa.
"""
