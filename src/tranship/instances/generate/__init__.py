"""The parts of a random instance. Published seeds depend on every formula and stream name here."""
