"""Small tables, eight instances side by side: each cell is a vector with one lane an instance.

Nothing here branches on a single instance, so no branch is mispredicted. These kernels take the ordinary
instances that those in `whole/` have left. One with a forbidden route or extreme figures stays PENDING, for
the general kernel.
"""
