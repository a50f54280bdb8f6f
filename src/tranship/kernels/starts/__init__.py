"""The starts, for tables of any size and any costs. The classical six have a kernel each."""
