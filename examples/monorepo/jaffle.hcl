# Each service has a jaffle.hcl of its own, and also runs alone: jaffle -C services/catalog
# To change things for yourself alone: cp jaffle.local.example.hcl jaffle.local.hcl

variable "currency" {
  type    = string
  default = "EUR"

  validation {
    condition     = can(regex("^[A-Z]{3}$", var.currency))
    error_message = "Give a three-letter code, such as EUR or JPY."
  }
}

module "catalog" {
  source   = "./services/catalog"
  currency = var.currency
}

module "pricing" {
  source      = "./services/pricing"
  catalog_url = module.catalog.url
  depends_on  = [module.catalog]

  # So that --var interval=1 reaches it without being declared here as well.
  inherit_variables = true
}
