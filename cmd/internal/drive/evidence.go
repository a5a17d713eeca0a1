package drive

import (
	"context"
	"fmt"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence/folder"
)

// KeepEvidence creates the evidence folder, and makes the campaign write to it. If a write fails, it calls abort.
func KeepEvidence(c *campaign.Campaign, dir string, abort context.CancelCauseFunc) (*folder.Writer, error) {
	writer, err := folder.Create(dir, c.Record, c.Box, func(err error) { abort(campaign.Abort{Reason: err.Error()}) })
	if err != nil {
		return nil, bench.AsFault(fmt.Errorf("nothing was sent: %w", err))
	}
	// The journal comes first, so that what the screen has shown is never lost.
	c.Box, c.Listeners = writer, append([]campaign.Listener{writer}, c.Listeners...)
	return writer, nil
}
