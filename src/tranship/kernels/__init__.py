"""Compiled algorithms, one a file: plain arrays in, outcome codes out."""

import sys

from tranship.kernels.machine.imported import Recorder

sys.meta_path.insert(0, Recorder(__name__))  # compiled code is cached under a hash of what was imported
