# Copy this to jaffle.local.hcl, which git ignores. It is merged over jaffle.hcl.

variable "currency" {
  default = "JPY"
}

module "pricing" {
  regions = { asia = { markup = 1.3 } }
}

filter "no requests" {
  sources        = ["catalog"]
  suppress_regex = ["^GET "]
}
