# A notebook server that restarts when its extension's Python changes, and an app of the project's
# own that installs the extension's script when that does.
# It needs: python3 -m pip install ipykernel "notebook<7"

variable "port" {
  default = 8899
}

kernel "py" {
  # Keeps what is installed out of your own Jupyter.
  env = { JUPYTER_DATA_DIR = abspath(".jaffle/jupyter") }
}

app "watchdog" {
  class = "jaffle.app.watchdog.WatchdogApp"

  options {
    handlers = [
      {
        patterns    = ["*/greeter/*.py"]
        code_blocks = ["notebook.handle_watchdog_event({event})"]
      },
      {
        patterns    = ["*/greeter/*.js"]
        code_blocks = ["installer.install()"]
      },
    ]
  }
}

app "notebook" {
  class = "jaffle.app.tornado.TornadoBridgeApp"
  start = "notebook.start()"

  options {
    app_class = "notebook.notebookapp.NotebookApp"

    args = [
      "--port=${var.port}",
      "--ip=127.0.0.1",
      "--no-browser",
      "--allow-root",
      "--NotebookApp.nbserver_extensions=greeter=True",
    ]
  }
}

app "installer" {
  class = "installer.Installer"
  start = "installer.install()"

  options {
    folder = "greeter/static"
  }
}
