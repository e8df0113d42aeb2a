"""The kernels of the local engine, whose cost is linear in the links. `step` describes the method."""
