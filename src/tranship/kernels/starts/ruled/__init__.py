"""Starts that share a kernel, and differ by the `Rule` that it is given. These kernels take the options."""
