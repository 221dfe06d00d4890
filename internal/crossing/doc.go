// Package crossing has one property test, which crosses every feature of the command with every other, with the targets
// and with each subcommand. Every result is exact, or a refusal that the guide's table of options lists.
//
// A feature joins by a file of its own that calls register. The test then picks cases until each pair of features and
// targets has been in one. CROSSING_SEED picks other cases and other files.
package crossing
