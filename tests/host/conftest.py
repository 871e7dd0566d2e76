from tests.host.lights import lit  # noqa: F401 (a fixture)
