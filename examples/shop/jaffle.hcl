# A small shop: an API, a worker that ships its orders, and a client that places them.

variable "api_port" {
  description = "The port of the API"
  default     = 4310
}

process "api" {
  command = "node api.js"

  env {
    PORT = var.api_port
  }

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
  command = "node worker.js"

  env {
    API_URL = "http://127.0.0.1:${var.api_port}"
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
  command = "node client.js"
  tty     = true

  env {
    API_URL = "http://127.0.0.1:${var.api_port}"
  }
}

filter "no-polling" {
  suppress_regex = ["GET /health", "POST /orders/next 204"]
}
