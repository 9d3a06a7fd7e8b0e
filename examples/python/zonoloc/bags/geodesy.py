"""From latitude and longitude on WGS 84 to east, north and up."""

from pymap3d import geodetic2enu


class Projection:
    """About the mapping's origin, or else the first place that it is given."""

    def __init__(self, origin: list[float] | None) -> None:
        self.origin = origin

    def enu(self, latitude: float, longitude: float, altitude: float | None) -> list[float | None]:
        """A place without an altitude counts as being at that of the origin, and has no height."""
        self.origin = self.origin or [latitude, longitude, altitude or 0.0]
        east, north, up = geodetic2enu(
            latitude, longitude, self.origin[2] if altitude is None else altitude, *self.origin
        )
        return [float(east), float(north), None if altitude is None else float(up)]
