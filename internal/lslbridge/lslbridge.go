// Package lslbridge lends parts of lsl to the rest of this module, without making them API that must last for ever.
package lslbridge

// Table reads and words single parameters. lsl sets it, and configtext gives it its type, which cannot be named here without an import cycle.
var Table any
