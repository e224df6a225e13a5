package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/testenv"
)

// A recipe is a section of the docs, with its example addresses replaced by
// those of a test. Running the docs themselves keeps them true.
type recipe struct {
	*site
	text string
}

func (s *site) recipe(file, heading, appURL string) recipe {
	s.Helper()
	doc, err := os.ReadFile("../docs/" + file)
	must(s, err)
	_, section, found := strings.Cut(string(doc), "\n## "+heading+"\n")
	if !found {
		s.Fatalf("%s has no section %q", file, heading)
	}
	section, _, _ = strings.Cut(section, "\n## ")
	issuer, _ := url.Parse(s.issuer)
	return recipe{s, strings.NewReplacer(
		"https://id.example.com", s.issuer, "id.example.com", issuer.Host, "https://app.example.com", appURL,
		url.QueryEscape("https://app.example.com"), url.QueryEscape(appURL),
	).Replace(section)}
}

func (r recipe) block(language string) string {
	r.Helper()
	match := regexp.MustCompile("(?s)```" + language + "\n(.*?)\n```").FindStringSubmatch(r.text)
	if match == nil {
		r.Fatalf("the recipe has no %s block", language)
	}
	return match[1]
}

// serve starts Lintel with the recipe's clients, and an account.
func (r recipe) serve() recipe {
	r.configure(settings{"clients": "\n" + strings.ReplaceAll(r.block("yaml"), "${APP_SECRET}", appSecret)})
	r.start().addUser(ann, "--group", "ops")
	return r
}

// runBeside runs a server until the test ends.
func runBeside(t *testing.T, cmd *exec.Cmd, address string) {
	t.Helper()
	output := new(testenv.Output)
	cmd.Stdout, cmd.Stderr = output, output
	must(t, cmd.Start())
	t.Cleanup(func() {
		cmd.Process.Signal(syscall.SIGTERM)
		cmd.Wait()
		if t.Failed() {
			t.Logf("%s printed:\n%s", cmd.Args[0], output)
		}
	})
	testenv.Eventually(t, cmd.Args[0]+" to listen", func() bool { return testenv.Listening(address) })
}

// node runs a script. When it calls ask(question), the test answers in the
// user's place.
func (s *site) node(script string, env []string, answer func(question string) string) {
	s.Helper()
	const prelude = `
		import assert from 'node:assert/strict';
		import { createInterface } from 'node:readline';
		const answers = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
		const ask = async (question) => { console.log(String(question)); return (await answers.next()).value; };
	`
	npmFile(s.T, "openid-client/package.json")
	cmd := exec.CommandContext(s.Context(), testenv.Find(s, "this test needs Node.js: apt-get install nodejs", "node"), "--input-type=module", "-e", prelude+script+"\nprocess.exit(0);")
	output := new(testenv.Output)
	cmd.Env, cmd.Stderr = append(append(os.Environ(), "APP_SECRET="+appSecret), env...), output
	answers, err := cmd.StdinPipe()
	must(s, err)
	questions, err := cmd.StdoutPipe()
	must(s, err)
	must(s, cmd.Start())
	for lines := bufio.NewScanner(io.TeeReader(questions, output)); lines.Scan(); {
		fmt.Fprintln(answers, answer(lines.Text()))
	}
	if err := cmd.Wait(); err != nil {
		s.Fatalf("node: %v\n%s", err, output)
	}
}

// browse answers a script's question by opening it as a URL, and signing in if asked.
func (v *visitor) browse(target string) (redirectedTo string) {
	p := v.get(target)
	if strings.HasSuffix(p.url.Path, "/sign-in") {
		p = p.submit("email", ann, "password", goodPassword)
	}
	return p.header.Get("Location")
}
