"""The two-temperature packed bed: `model` builds one, and the other modules are its kernels."""
