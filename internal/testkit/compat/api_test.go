//go:build release

package compat_test

import (
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"densejob/finding"
	"densejob/internal/testkit/neotest"
	"densejob/store"
)

// connection is the type that the first release's database functions took. No outside
// program could name or obtain one, so its methods were never promised.
const connection = "densejob/internal/graphdb.DB"

// aliasedInFinding lists the types that a release declared in package finding, and that are now
// aliases there. The comparison of that package checks their fields and methods.
var aliasedInFinding = map[string]bool{"densejob/internal/review.News": true, "densejob/internal/review.Review": true}

// These compile only while the store's types are the same as those aliases.
var (
	_ *finding.News  = store.Identity{}.News
	_ finding.Review = store.Remembered{}.Review
	_ finding.Review = store.Remembered{}.Decision
)

func TestGoAPI(t *testing.T) { forEachRelease(t, testGoAPI) }

func testGoAPI(t *testing.T, r release) {
	source := r.source(t)
	for _, name := range r.packages {
		t.Run(name, func(t *testing.T) {
			for _, change := range apidiff.Changes(load(t, source, name), load(t, neotest.Root(), name)).Changes {
				if !change.Compatible {
					t.Error(change.Message)
				}
			}
		})
	}
}

// load returns the types of one public package of the module in root.
func load(t *testing.T, root, name string) *types.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Context: t.Context(), Dir: root, Mode: packages.NeedName | packages.NeedTypes}, "./"+name)
	require.NoError(t, err)
	require.Len(t, loaded, 1)
	require.Empty(t, loaded[0].Errors)
	adoptInternalTypes(loaded[0].Types)
	return loaded[0].Types
}

// adoptInternalTypes turns the internal types that a package exposes, through an
// alias, a field or a result, into unexported types of its own.
//
// apidiff compares another package's types by name alone. It would miss a field
// that is dropped from an internal type, and object when such a type only moves.
// A package's own types it compares field by field and method by method.
func adoptInternalTypes(public *types.Package) {
	for _, imported := range public.Imports() { // export data lists the indirect imports too
		if !strings.HasPrefix(imported.Path(), "densejob/") || !strings.Contains(imported.Path(), "/internal/") {
			continue
		}
		for _, name := range imported.Scope().Names() {
			declared, isType := imported.Scope().Lookup(name).(*types.TypeName)
			switch path := imported.Path() + "." + name; {
			case !isType || path == connection:
			case aliasedInFinding[path] && public.Name() != "finding":
				*declared = *types.NewTypeName(declared.Pos(), types.NewPackage("densejob/finding", "finding"), name, declared.Type())
			default:
				*declared = *types.NewTypeName(declared.Pos(), public, imported.Name()+"."+name, declared.Type())
			}
		}
	}
}
