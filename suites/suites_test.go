package suites_test

import (
	"testing"

	"example.com/egse/cmd/cli"
	"example.com/egse/suites"
)

func TestAcceptance(t *testing.T) { cli.Test(t, suites.All()...) }
