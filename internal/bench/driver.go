// Package bench holds the type behind cli.Driver. A type's package is part of its identity, and this one
// was released here, so it cannot move to the code that opens benches.
package bench

import (
	"context"

	"example.com/egse/hw"
)

// Driver opens the box at an address, which it gets without its scheme. A follower takes its frames from another box.
type Driver func(ctx context.Context, address string, follower bool) (hw.Box, error)
