// Package e2e tests the built binary from outside, as users, apps and admins
// meet it. Each test starts a Lintel of its own on loopback, and may prepare its database.
package e2e

import (
	"flag"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"sync"
	"testing"

	"lintel/internal/testenv"
)

// raceOptions spare each short-lived process most of the detector's page faults, and its wait at exit.
const raceOptions = "GORACE=atexit_sleep_ms=0 no_huge_pages_for_shadow=0"

var binaryDir string

func TestMain(m *testing.M) {
	var err error
	if binaryDir, err = os.MkdirTemp("", "lintel-e2e-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binaryDir)
	defer testenv.Close()
	defer closeChromium()
	// Many tests mostly wait, for a padded refusal or the next recheck. The command line still overrules this.
	flag.Set("test.parallel", strconv.Itoa(2*runtime.GOMAXPROCS(0)))
	m.Run()
}

// build compiles Lintel, with the race detector if the tests have it.
var build = sync.OnceValues(func() (string, error) {
	// The test cache tracks the files that a test looks at, and not what it builds.
	for _, dir := range []string{"cmd", "internal", "login", "provider", "storage", "templates", "go.mod"} {
		filepath.WalkDir(filepath.Join("..", dir), func(path string, _ fs.DirEntry, _ error) error {
			_, err := os.Stat(path)
			return err
		})
	}
	path := filepath.Join(binaryDir, "lintel.exe")
	args := []string{"build", "-o", path}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	if output, err := exec.Command("go", append(args, "../cmd/lintel")...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
})

func binary(t *testing.T) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// npmFile returns the path of a file in one of the npm packages.
func npmFile(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("node_modules", name)
	if _, err := os.Stat(path); err != nil {
		testenv.Missing(t, "this test needs the npm packages: run `npm ci` in e2e/")
	}
	return path
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// atOnce runs work n times in parallel, and counts each result.
func atOnce[T comparable](n int, work func(i int) T) map[T]int {
	var mu sync.Mutex
	var wg sync.WaitGroup
	counts := map[T]int{}
	for i := range n {
		wg.Go(func() {
			result := work(i)
			mu.Lock()
			defer mu.Unlock()
			counts[result]++
		})
	}
	wg.Wait()
	return counts
}

// serveOnLoopback stands in for a part of an app, and returns its URL.
func serveOnLoopback(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}
