package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/replay"
	"example.com/egse/internal/evidence/folder"
)

func (a *app) replayCommand() *cobra.Command {
	return &cobra.Command{
		Use: "replay DIR", Short: "Run the procedures again on a recording, and confirm each measurement", Args: arguments(1),
		Long: `Run the procedures on the recorded traffic, with no box. Exit status 0 says that the record follows from the traffic,
whatever its verdict; 1 names the first point of difference. Use the version of egse that made the record.`,
		Example: "  egse replay fm2-before-vibration",
		RunE:    func(c *cobra.Command, args []string) error { return a.replay(c.Context(), args[0]) },
	}
}

func (a *app) replay(ctx context.Context, dir string) error {
	record, err := folder.ReadRecord(dir)
	if err != nil {
		return err
	}
	if record.Console {
		return fmt.Errorf("%s is from egse console, and cannot be replayed: it holds no procedure to run again and no measurement to confirm. egse verify checks it, and egse monitor plays it", dir)
	}
	suites, err := campaign.Select(a.Suites, record.Suites)
	if err != nil {
		return fmt.Errorf("%s was made by another program: %w", dir, err)
	}
	links, err := os.Open(filepath.Join(dir, folder.LinksFile))
	if err != nil {
		return err
	}
	defer links.Close()
	a.warnIfAltered(ctx, dir)
	fmt.Fprintln(a.stdout, "The run:", headline(record))
	result, err := replay.Run(ctx, record, links, suites)
	if err != nil {
		return err
	}
	if result.Difference != nil {
		fmt.Fprintf(a.stdout, "DIFFERS, after %d confirmed measurements: %v\n", result.Measurements, result.Difference)
		if now := tool(); now.Version != record.Tool.Version || now.Commit != record.Tool.Commit {
			fmt.Fprintf(a.stdout, "The record is from egse %s, commit %s, whose procedures may differ from this one's.\n", record.Tool.Version, record.Tool.Commit)
		}
		return exit{status: failed}
	}
	fmt.Fprintf(a.stdout, "CONFIRMED: the recording gives the same %d measurements in %d specs\n", result.Measurements, result.Specs)
	if result.Specs < len(record.Specs) {
		fmt.Fprintf(a.stdout, "The run did not finish the other %d, so they were not replayed.\n", len(record.Specs)-result.Specs)
	}
	return nil
}
