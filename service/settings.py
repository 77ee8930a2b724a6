"""What whoever runs the service decides: its limits, and who may call it."""

from dataclasses import dataclass

from ifcj.model.errors import UsageError
from ifcj.model.limits import Limits

TOKEN_VARIABLE = "IFCJ_TOKEN"
SERVER_LIMITS = Limits(input_size=512 << 20, unpacked_size=1 << 30, instance_size=64 << 20)


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Sizes are in bytes and times in seconds. `max_queue` counts the requests beyond one for each worker."""

    limits: Limits = SERVER_LIMITS
    workers: int = 1
    max_queue: int = 32
    max_time: float = 300
    max_memory: int = 4 << 30
    # How long an upload or a download may stand still.
    patience: float = 30
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = None
    waives_token: bool = False
    allowed_origins: tuple[str, ...] = ()
    allowed_hosts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.max_time > 0:
            raise UsageError("--max-time must be more than 0 seconds")
