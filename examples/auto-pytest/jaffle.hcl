# Save a module or its test, and that test runs. "jaffle attach pytest" runs tests by name.
# It needs: python3 -m pip install ipykernel pytest

kernel "py" {}

app "watchdog" {
  class = "jaffle.app.watchdog.WatchdogApp"

  options {
    handlers = [{
      patterns    = ["*.py"]
      code_blocks = ["pytest.handle_watchdog_event({event})"]
    }]
  }
}

app "pytest" {
  class = "jaffle.app.pytest.PyTestRunnerApp"

  options {
    auto_test     = ["tests/**/test_*.py"]
    auto_test_map = { "kitchen/**/*.py" = "tests/{}/test_{}.py" }
  }

  logger {
    suppress_regex = ["^(platform|cachedir|rootdir|plugins|collecting)", "^$"]
  }
}
