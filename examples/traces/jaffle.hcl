# Two services, and the trace of each request that passes through both.
# Run "npm install" here once. Then run "jaffle", and press T in the dashboard.

telemetry {}

process "stock" {
  command = "node stock.js"
  port    = "auto"
  ready { log = "listening" }
}

process "web" {
  command    = "node web.js"
  port       = "auto"
  env        = { STOCK_URL = "http://127.0.0.1:${process.stock.port}" }
  depends_on = ["stock"]
  ready { log = "listening" }
}

# Orders three things, of which one makes the stock service throw.
job "orders" {
  command    = ["node", "orders.js", "http://127.0.0.1:${process.web.port}"]
  depends_on = ["web"]
  autostart  = true
}
