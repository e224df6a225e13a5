package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testenv"
)

// Every hash in testdata/users.csv is of typedPassword, which is not in normal form.
const typedPassword, normalPassword = "ﬁsh cafe\u0301 moved in", "fish café moved in"

func sampleUsers(t *testing.T) string {
	path, err := filepath.Abs("testdata/users.csv")
	must(t, err)
	return path
}

func TestImportedUsersSignInAsAtTheirSourceAndAreRehashed(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		stranger, a := s.visitor(), s.app("app")
		stranger.signUp("django@example.com", strangersPassword)
		s.run("user", "import", sampleUsers(s.T))
		stranger.get(s.mail("django@example.com", "Verify").link).says(deadLink)
		s.visitor().signIn("django@example.com", "wrong").isLike(s.visitor().signIn("nobody@example.com", "wrong"), "django@", "nobody@")

		for name, id := range map[string]string{"bcrypt-2a": "2a-id", "bcrypt-2b": "2b-id", "bcrypt-2y": "2y-id", "argon2": "007", "django": "django-id", "scrypt": "scrypt-id"} {
			v, email := s.visitor(), name+"@example.com"
			if name != "scrypt" { // Only its source normalises.
				v.signIn(email, normalPassword).says(invalid)
			}
			v.signIn(email, typedPassword).isAt("/dashboard")
			equal(s, "sub", a.claims(a.login(v))["sub"], any(id))
			s.visitor().signIn(email, normalPassword).isAt("/dashboard")
		}

		s.visitor().signIn("unverified@example.com", typedPassword).says(unverified).press("Resend")
		s.visitor().get(s.mail("unverified@example.com", "Verify").link).submit("password", typedPassword).isAt("/dashboard")
		s.visitor().post("/forgot-password", "email", "none@example.com")
		s.visitor().get(s.mail("none@example.com", "Reset").link).submit("password", goodPassword).isAt("/dashboard")
		equal(s, "hashes that are not Lintel's own", s.count("users WHERE imported_kind <> '' OR password_hash NOT LIKE '$argon2id$v=19$m=19456,t=2,p=1$%'"), 0)

		moved := newSite(s.T).start()
		exported := s.run("user", "export")
		moved.run("user", "import", moved.writeFile("users.jsonl", exported))
		equal(s, "the export of the copy", moved.run("user", "export") == exported, true)
		moved.visitor().signIn("django@example.com", typedPassword).isAt("/dashboard")
	})
}

func TestAnInterruptedImportFinishesWhenItIsRunAgain(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		const rows = 30000
		v, a := s.newUser(ann), s.app("app")
		file := []string{"email"}
		for i := range rows {
			file = append(file, fmt.Sprintf("user%d@example.com", i))
		}
		path := s.writeFile("users.csv", strings.Join(file, "\n"))
		cmd, progress := s.command("user", "import", path), new(testenv.Output)
		cmd.Stderr = progress
		must(s, cmd.Start())
		testenv.Eventually(s, "the first batch", func() bool { return strings.Contains(progress.String(), "written") })
		a.login(v)
		cmd.Process.Kill()
		cmd.Wait()

		written := s.count("users") - 1
		if output := s.run("user", "import", path); !strings.Contains(output, fmt.Sprintf("Imported %d account(s); %d already there", rows-written, written)) {
			s.Errorf("after %d were written: %s", written, output)
		}
		equal(s, "accounts", s.count("users"), rows+1)
	})
}

func TestAnAdminGoesFromAnEmptyFolderToImportedUsersInANewApp(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	must(t, os.Remove(filepath.Join(s.dir, "config.yaml")))
	s.run("init", "--issuer", s.issuer)
	s.start().run("user", "import", sampleUsers(t))

	printed := strings.Fields(s.run("client", "secret"))
	config, err := os.ReadFile(filepath.Join(s.dir, "config.yaml"))
	must(t, err)
	s.writeFile("config.yaml", fmt.Sprintf("%s  - {id: wiki, secret: '%s', redirect_uris: ['%s']}\n", config, printed[7], callback))
	s.run("check")
	s.logs("config reloaded")

	a := &app{s, "wiki", printed[3]}
	code := s.visitor().get(a.authorizeURL()).submit("email", "argon2@example.com", "password", typedPassword).code()
	equal(t, "sub", a.claims(a.redeem(code))["sub"], "007")
}
