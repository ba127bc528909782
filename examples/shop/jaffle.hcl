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
    # A request's line keeps only these fields. A search still finds the others.
    pick_fields = [{ query = "msg=request", fields = ["method", "path", "status", "ms", "reqId"] }]
  }
}

process "worker" {
  command    = "node worker.js"
  depends_on = ["api"]

  env {
    API_URL = "http://127.0.0.1:${process.api.port}"
  }

  logger {
    # A whole order is a thousand characters. A few of its fields will do.
    pick_fields = [
      { query = "shipping", fields = ["order.id", "order.customer.address.city", "reqId"] },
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
  suppress_query = ["path=/health status=200", "path=/orders/next status<400"]
}
