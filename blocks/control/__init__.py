"""Controllers and schedules."""

from .demand_following import DemandFollowing
from .schedule import Schedule
from .sun_following import SunFollowing

__all__ = ["DemandFollowing", "Schedule", "SunFollowing"]
