package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/egse/internal/campaign/replay"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
)

func (a *app) replayCommand() *cobra.Command {
	return &cobra.Command{
		Use: "replay DIR", Short: "Run the procedures again on a recording, and confirm each measurement", Args: arguments(1),
		Long: `Run each recorded spec again on the recorded traffic, with no box and no unit.

Exit status 0 says that the record follows from the traffic, whatever its verdict. Status 1 names the first point at
which it does not. Evidence from another release is confirmed spec by spec: the specs whose procedure has changed
since are named, with the commit that can replay them, and the status is then 4.`,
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
	links, err := os.Open(filepath.Join(dir, folder.LinksFile))
	if err != nil {
		return err
	}
	defer links.Close()
	a.warnIfAltered(ctx, dir)
	fmt.Fprintln(a.stdout, "The run:", headline(record))
	sameProgram := record.SameProgram(tool(), evidence.ThisProgram())
	result, err := replay.Run(ctx, replay.Evidence{Record: record, Links: links, ByThisProgram: sameProgram}, a.Suites)
	if err != nil {
		return err
	}
	return printReplay(a.stdout, record, result, sameProgram)
}

func printReplay(w io.Writer, record *evidence.Record, result replay.Result, sameProgram bool) error {
	if result.Difference != nil {
		fmt.Fprintf(w, "DIFFERS, after %d confirmed measurements: %v\n", result.Measurements, result.Difference)
		return exit{status: failed}
	}
	verdict := "CONFIRMED"
	if len(result.Changed) > 0 {
		verdict = "PARTLY CONFIRMED"
		fmt.Fprintln(w, "\nNot replayed, because the procedure has changed since:")
		for _, change := range result.Changed {
			fmt.Fprintf(w, "  %s (%s)\n", change.Title, change.How)
		}
		fmt.Fprintf(w, "To replay them, use egse built from %s.\n\n", record.Origin())
	}
	fmt.Fprintf(w, "%s: the recording gives the same %d measurements in %d specs\n", verdict, result.Measurements, result.Specs)
	if result.Unfinished > 0 {
		fmt.Fprintf(w, "The run did not finish the other %d, so they were not replayed.\n", result.Unfinished)
	}
	if !sameProgram {
		fmt.Fprintln(w, "Another build of egse made the record, so the wording of its remarks was not compared.")
	}
	if len(result.Changed) > 0 {
		return exit{status: incomplete}
	}
	return nil
}
