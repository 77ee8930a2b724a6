"""Makes the fixtures that several folders use known to pytest."""

pytest_plugins = ["support.cli", "support.browser"]
