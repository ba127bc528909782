# A Tornado API that restarts in a blink, its tests, and a front end that calls it.
# It needs: python3 -m pip install ipykernel pytest tornado

variable "api_port" {
  default = 8765
}

kernel "py" {}

app "watchdog" {
  class = "jaffle.app.watchdog.WatchdogApp"

  options {
    handlers = [{
      watch_path = "menu"
      patterns   = ["*.py"]

      code_blocks = [
        "api.handle_watchdog_event({event})",
        "pytest.handle_watchdog_event({event})",
      ]
    }]
  }
}

app "api" {
  class = "jaffle.app.tornado.TornadoBridgeApp"
  start = "api.start()"

  options {
    app_class = "menu.server.MenuServer"
    args      = ["--port=${var.api_port}"]
  }
}

app "pytest" {
  class = "jaffle.app.pytest.PyTestRunnerApp"

  options {
    args          = ["-q"]
    auto_test     = ["menu/test_*.py"]
    auto_test_map = { "menu/*.py" = "menu/test_{}.py" }
  }
}

process "frontend" {
  command    = "node frontend.mjs"
  port       = "auto"
  env        = { API = "http://127.0.0.1:${var.api_port}" }
  depends_on = ["api"]

  ready { port = self.port }
  watch { patterns = ["frontend.mjs"] }
}
