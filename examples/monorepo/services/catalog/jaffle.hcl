variable "currency" {
  default = "USD"
}

locals {
  url = "http://127.0.0.1:${process.server.port}"
}

process "server" {
  command = "node server.mjs"
  port    = "auto"
  env     = { CURRENCY = var.currency }

  ready { http = local.url }
  watch { patterns = ["*.mjs"] }
}

output "url" {
  value = local.url
}
