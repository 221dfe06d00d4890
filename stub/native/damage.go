//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
)

var (
	// selfSource is this executable, and selfEnd where its container should end.
	selfSource container.Source
	selfEnd    int64
	// foundDamage says that an error has been reported which a repair might mend.
	foundDamage bool
)

// describe returns the message of an error that is about to be reported.
//
//go:noinline
func describe(err error) string {
	const damaged = string(fault.Damaged)
	message := err.Error()
	foundDamage = foundDamage || len(message) >= len(damaged) && message[:len(damaged)] == damaged
	return message
}

func hintAtRepair() {
	if foundDamage && container.HasRecovery(selfSource, selfEnd) {
		hint("this file has recovery data: try 'sheaf repair'")
	}
}
