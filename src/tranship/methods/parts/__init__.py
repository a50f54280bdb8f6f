"""The steps that methods are made of: reduce, start, improve, lift."""
