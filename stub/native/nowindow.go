//go:build (freestanding || unix) && !window

package main

import "github.com/sheaf/sheaf/internal/decode/agefile"

// Only the variants that are built with the tag "window" have one. In the others, these come to nothing.

const hasWindow = false

func inWindow() bool                                          { return false }
func chooseWindowOrConsole()                                  {}
func joinConsole()                                            {}
func keepForWindow(string)                                    {}
func runInWindow() int                                        { return failed }
func unlockInWindow(*agefile.Locked) (agefile.FileKey, error) { return agefile.FileKey{}, nil }
func hideWindow()                                             {}
func finishInWindow(int)                                      {}
func beApp()                                                  {}
func watchFirstStart()                                        {}
func endFirstStart()                                          {}
