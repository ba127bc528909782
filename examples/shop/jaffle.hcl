# A small shop: an API, a worker that ships its orders, and a client that places them.

variable "api_port" {
  description = "The port of the API"
  default     = "auto"
}

process "api" {
  command = "node api.js"
  port    = var.api_port
  restart = "on_failure"

  ready { port = self.port }
  watch { patterns = ["api.js", "orders.js"] }

  logger {
    replace_regex = [
      # A JSON request log, as one short line.
      {
        from = "^\\{.*\"msg\":\"request\".*\\}$"
        to   = "${jqr('.method', '\\0')} ${jqr('.path', '\\0')} ${fg('cyan')}${jqr('.status', '\\0')}${reset()} ${jqr('.ms', '\\0')}ms"
      },
    ]
  }
}

process "worker" {
  command    = "node worker.js"
  depends_on = ["api"]

  env {
    API_URL = "http://127.0.0.1:${process.api.port}"
  }

  logger {
    replace_regex = [
      # A whole order is a thousand characters. Three of its fields will do.
      {
        from = "^shipping: (.*)$"
        to   = "shipping ${fg('blue')}${jqf('{id, city: .customer.address.city, total}', '\\1')}${reset()}"
      },
    ]
  }
}

process "client" {
  command    = "node client.js"
  depends_on = ["api"]
  tty        = true

  env {
    API_URL = "http://127.0.0.1:${process.api.port}"
  }
}

filter "no-polling" {
  suppress_regex = ["GET /health", "POST /orders/next 204"]
}
