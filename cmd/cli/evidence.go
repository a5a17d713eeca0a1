package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/progress"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
)

// headline says what a record is of, with its cautions.
func headline(r *evidence.Record) string {
	text := fmt.Sprintf("%s, unit %q, started %s",
		r.Headline(), r.Unit, r.Started.Format("2006-01-02 15:04:05 UTC"))
	if marks := r.Marks(); marks != nil {
		text += " (" + strings.Join(marks, ", ") + ")"
	}
	return text
}

func (a *app) warnIfAltered(ctx context.Context, dir string) {
	if v, err := folder.Verify(ctx, dir, ""); err != nil || len(v.Problems) > 0 {
		fmt.Fprintf(a.stderr, "warning: %s does not match its seal; run egse verify\n", dir)
	}
}

func (a *app) verifyCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "verify DIR", Short: "Check that an evidence folder is as it was sealed", Args: arguments(1),
		Long: `Check an evidence folder's checksums and, if it is signed, its signature. The exit status is 1 if a
file was changed, removed or added. The status does not say whether the unit passed the run.`,
		Example: "  egse verify fm2-before-vibration --allowed-signers allowed_signers",
	}
	allowed := c.Flags().String("allowed-signers", "",
		"an OpenSSH allowed-signers `FILE`; the folder must be signed by one of them")
	c.RunE = func(c *cobra.Command, args []string) error {
		if _, err := os.Stat(*allowed); *allowed != "" && err != nil {
			return err
		}
		v, err := folder.Verify(c.Context(), args[0], *allowed)
		if err != nil {
			return err
		}
		switch {
		case v.Unfinished:
			fmt.Fprintf(a.stdout, "NOT SEALED: there is no %s. "+
				"The run is still going, or was cut off. If it was cut off, egse recover seals it\n", folder.SumsFile)
			return exit{status: failed}
		case len(v.Problems) > 0:
			fmt.Fprintf(a.stdout, "%s\nDAMAGED: the folder is not as it was sealed\n", strings.Join(v.Problems, "\n"))
			return exit{status: failed}
		case v.Unvouched != "":
			fmt.Fprintf(a.stdout, "%s\nNOT VOUCHED FOR: the files match their sums, "+
				"but no allowed signer has signed the sums\n", v.Unvouched)
			return exit{status: failed}
		}
		fmt.Fprintf(a.stdout, "INTACT: %d files match %s\n", v.Files, folder.SumsFile)
		switch {
		case !v.Signed:
			fmt.Fprintln(a.stdout, "The folder is unsigned, so this check finds only accidental damage: "+
				"anyone could have changed both the files and their sums.")
		case *allowed == "":
			fmt.Fprintf(a.stdout, "It is signed with %s, but the key's owner was not checked; "+
				"to check that, give --allowed-signers.\n", v.Signer)
		default:
			fmt.Fprintln(a.stdout, "It is signed by", v.Signer)
		}
		record, err := folder.ReadRecord(args[0])
		if err == nil {
			fmt.Fprintln(a.stdout, "The run:", headline(record))
		}
		return err
	}
	return c
}

func (a *app) recoverCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "recover DIR", Short: "Seal the evidence of a run that was killed or lost its power", Args: arguments(1),
		Long: `A run writes a journal as it goes. If the run was cut off, this command rebuilds its record from
that journal, marks it incomplete and seals the folder. The exit status is then 4, as for any
incomplete run.`,
		Example: "  egse recover evidence-20261220T020000Z",
	}
	key := c.Flags().String("sign", "", "sign the evidence with this SSH `KEY`")
	c.RunE = func(c *cobra.Command, args []string) error {
		if err := (&runFlags{key: *key}).checkOutput(c.Context()); err != nil {
			return err
		}
		record, err := folder.Recover(c.Context(), args[0], *key)
		if errors.Is(err, folder.ErrSealed) {
			fmt.Fprintf(a.stdout, "%s: %v\n", args[0], err)
			return nil
		} else if err != nil {
			return err
		}
		progress.Summarise(a.stdout, record)
		fmt.Fprintln(a.stdout, "Evidence:", args[0])
		return exitFor(record.Verdict)
	}
	return c
}
