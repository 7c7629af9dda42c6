from .economics import Economics

__all__ = ["Economics"]
