# frozen_string_literal: true

Gem::Specification.new do |spec|
  spec.name = "wcl"
  spec.version = "1.1.0"
  spec.summary = "Evaluate the WCL configuration language"
  spec.authors = ["The wcl project"]
  spec.license = "MIT"
  spec.required_ruby_version = ">= 3.1"
  spec.files = Dir["lib/**/*.rb", "lib/wcl/native/*.so", "lib/wcl/native/licenses/*"]
  spec.platform = Gem::Platform::CURRENT
  spec.add_dependency "ffi", "~> 1.15"
  spec.metadata["rubygems_mfa_required"] = "true"
end
