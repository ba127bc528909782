variable "catalog_url" {
  description = "Where the catalog listens"
  type        = string
}

variable "interval" {
  description = "Seconds between two price checks"
  default     = 5
}

variable "regions" {
  type = map(object({ markup = optional(number, 1) }))

  default = {
    europe  = {}
    america = { markup = 1.1 }
  }
}

function "flag" {
  params = [name, value]
  result = format("--%s=%v", name, value)
}

process "worker" {
  for_each = var.regions
  command  = ["node", "worker.mjs", flag("markup", each.value.markup), flag("every", var.interval)]
  env      = { CATALOG_URL = var.catalog_url }
  restart  = "on_failure"

  logger { name = "pricing ${each.key}" }
}
