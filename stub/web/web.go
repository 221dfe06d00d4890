// Package web holds the source of the scripts and styles that the server sends as they are: the picker's, and those that it
// shares with the reader.
package web

import "embed"

// Files has the folders picker and shared.
//
//go:embed picker/*.js shared/*.js shared/*.css
var Files embed.FS

// Words is the script that holds the table of languages.
//
//go:embed shared/words.js
var Words string
