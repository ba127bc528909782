# Save a page, and the site is built again. There is no Python to run in the kernel, so none starts.
# It needs: python3 -m pip install sphinx

kernel "py" {}

app "watchdog" {
  class = "jaffle.app.watchdog.WatchdogApp"

  options {
    handlers = [{
      watch_path         = "docs"
      ignore_patterns    = ["*/_build/*"]
      ignore_directories = true
      jobs               = ["build", "announce"]
    }]
  }
}

job "build" {
  command = "python3 -m sphinx -q docs docs/_build"
}

job "announce" {
  command = "echo Reload file://$PWD/docs/_build/index.html"
}
