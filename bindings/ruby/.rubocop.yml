AllCops:
  NewCops: enable
  SuggestExtensions: false
  TargetRubyVersion: 3.1
Metrics:
  Exclude: ["tests/*"]
Metrics/AbcSize:
  Max: 25
  Exclude: ["tests/*"]
Metrics/CyclomaticComplexity:
  Max: 12
  Exclude: ["tests/*"]
Metrics/MethodLength:
  Max: 15
  Exclude: ["tests/*"]
Naming/PredicateName:
  AllowedMethods: [has_errors?, has_decorator?]
Style/StringLiterals:
  EnforcedStyle: double_quotes
