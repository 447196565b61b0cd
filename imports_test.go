package sacert_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "example.org/sacert/"

// imports maps each package's folder to what its files, tests apart, import.
func imports(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		folder := filepath.ToSlash(filepath.Dir(path))
		for _, spec := range file.Imports {
			graph[folder] = append(graph[folder], strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// reachable lists everything that a package imports, directly or through this module's others.
func reachable(graph map[string][]string, from string) []string {
	list := slices.Clone(graph[from])
	for i := 0; i < len(list); i++ {
		for _, next := range graph[list[i]] {
			if !slices.Contains(list, next) {
				list = append(list, next)
			}
		}
	}
	return list
}

// Data flows one way, and the checker shares no code path with a designer.
func TestImportRules(t *testing.T) {
	graph := imports(t)
	allowed := map[string][]string{
		"theory":           {},
		"theory/modelfile": {"theory"},
		"algo":             {"theory"},
		"verify":           {"theory"},
		"algo/certified":   {"theory", "algo", "verify"},
		"reports":          {"theory", "verify"},
		"fixtures":         {"theory"},
		"fixtures/gen":     {"theory", "fixtures"},
	}
	for from, may := range allowed {
		if len(graph[from]) == 0 {
			t.Errorf("there is no package %s", from)
		}
		for _, to := range reachable(graph, from) {
			if _, public := allowed[to]; public && !slices.Contains(may, to) {
				t.Errorf("%s imports %s", from, to)
			}
		}
	}
	for _, banned := range []string{"C", "pgregory.net/rapid", "internal/oracle", "testing"} {
		if slices.Contains(reachable(graph, "cmd/sacert"), banned) {
			t.Errorf("the command links %s", banned)
		}
	}
}

func under(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// Each owner's internal packages obey the rules of their owner, and the shared leaves know none of the owners above them.
func TestInternalPackagesImportNothingAboveThem(t *testing.T) {
	graph := imports(t)
	for folder, banned := range map[string][]string{
		"internal":                  {"algo", "verify", "reports", "cmd", "theory/modelfile"},
		"theory/modelfile/internal": {"algo", "verify", "reports", "cmd"},
		"algo/internal":             {"verify", "reports", "cmd"},
		"verify/internal":           {"algo", "reports", "cmd"},
	} {
		found := false
		for from := range graph {
			if !under(from, folder) {
				continue
			}
			found = true
			for _, to := range reachable(graph, from) {
				if slices.ContainsFunc(banned, func(b string) bool { return under(to, b) }) {
					t.Errorf("%s imports %s", from, to)
				}
			}
		}
		if !found {
			t.Errorf("there is no package under %s", folder)
		}
	}
}

// The proofs rest on each other, on three kinds of product and on three plain interfaces. A hint or a
// factorisation can reach them only as an argument.
func TestProofsImportOnlyTrustedCode(t *testing.T) {
	const proofs = "verify/internal/proof"
	trusted := []string{proofs, "internal/kernel", "internal/fixed", "internal/modular", "internal/sideview", "internal/polytope", "internal/progress"}
	graph := imports(t)
	found := false
	for from := range graph {
		if !under(from, proofs) {
			continue
		}
		found = true
		for _, to := range reachable(graph, from) {
			_, own := graph[to]
			if own && !under(to, proofs) && !slices.Contains(trusted, to) {
				t.Errorf("%s imports %s, which is not trusted", from, to)
			}
			if strings.Contains(to, "lapack") {
				t.Errorf("%s imports the factorisations of %s", from, to)
			}
		}
	}
	if !found {
		t.Errorf("there is no package under %s", proofs)
	}
}

// The kernel's products in single precision have the same types as the others, but not their error bound.
func TestOnlyDesignersMultiplyInSinglePrecision(t *testing.T) {
	uses := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			selector, ok := node.(*ast.SelectorExpr)
			if !ok || types.ExprString(selector.X) != "kernel" || !strings.Contains(selector.Sel.Name, "Single") {
				continue
			}
			uses++
			if !under(filepath.ToSlash(path), "algo") {
				t.Errorf("%s uses kernel.%s", path, selector.Sel.Name)
			}
		}
		return nil
	})
	if err != nil || uses == 0 {
		t.Errorf("found %d uses, with the error %v", uses, err)
	}
}
