package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"
)

const (
	strangersPassword = "gravel tulip monsoon kite"
	deadLink          = "expired or was already used"
)

func TestSignUpEndsInTheApp(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.visitor(), s.app("app")
		inbox := v.get(a.authorizeURL("prompt", "create", "scope", "openid email profile")).isAt("/sign-up").says("Grafana").
			submit("name", " Zoe\u0308  Lee ", "email", "Ann@Example.com", "password", goodPassword).says("Check your inbox", ann)
		equal(s, "sessions and accounts", s.count("sessions")+s.count("users"), 0)
		s.mail(ann, "Verify")
		inbox.press("Resend")

		claims := a.claims(a.redeem(v.get(s.mail(ann, "Verify").link).lacks(`name="password"`).submit().code()))
		equal(s, "name", claims["name"], "Zoë Lee")
		equal(s, "preferred_username", claims["preferred_username"], ann)
		equal(s, "email_verified", claims["email_verified"], true)
		equal(s, "attempts", s.count("attempts"), 0)
	})
}

func TestATakenAddressLooksLikeAFreeOneAtEveryStep(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann)
		taken, free := s.visitor(), s.visitor()
		for _, step := range []func(v *visitor, email string) *page{
			func(v *visitor, email string) *page {
				return v.signUp(email, strangersPassword).says("Check your inbox")
			},
			func(v *visitor, email string) *page { return v.signIn(email, strangersPassword).says(unverified) },
			func(v *visitor, email string) *page {
				return v.signIn(email, strangersPassword).press("Resend").says("on its way")
			},
			func(v *visitor, email string) *page { return v.signIn(email, "something else").says(invalid) },
			func(v *visitor, email string) *page {
				return v.post("/forgot-password", "email", email).says("Check your inbox")
			},
		} {
			step(taken, ann).isLike(step(free, bob), ann, bob)
		}
		for range 2 {
			equal(s, "the owner's mail has a token", strings.Contains(s.mail(ann, "already have an account").body, "token"), false)
		}
		s.signedIn(ann)
	})
}

func TestAStrangerNeverGetsAWorkingPasswordNorBlocksTheOwner(t *testing.T) {
	s := start(t)
	for _, c := range []struct {
		email         string
		strangerFirst bool
		opens         int // which mail the owner opens
	}{{"a@example.com", true, 0}, {"b@example.com", true, 1}, {"c@example.com", false, 0}, {"d@example.com", false, 1}} {
		owner, stranger := s.visitor(), s.visitor()
		signUps := []func(){func() { owner.signUp(c.email, goodPassword) }, func() { stranger.signUp(c.email, strangersPassword) }}
		if c.strangerFirst {
			signUps[0], signUps[1] = signUps[1], signUps[0]
		}
		var links []string
		for _, signUp := range signUps {
			signUp()
			links = append(links, s.mail(c.email, "Verify").link)
		}
		owner.get(links[c.opens]).submit().isAt("/dashboard")
		s.signedIn(c.email)
		stranger.signIn(c.email, strangersPassword).says(invalid)
		stranger.get(links[1-c.opens]).says(deadLink)
	}
}

func TestEmailChangesToAnAddressDoNotBlockItsSignUp(t *testing.T) {
	s := start(t)
	stranger := s.newUser(bob)
	for range 5 {
		stranger.post("/dashboard/email", "email", ann)
	}
	stranger.post("/dashboard/email", "email", ann).has(tooMany)
	s.visitor().signUp(ann, goodPassword).says("Check your inbox")
}

func TestAStrangerDoesNotChooseWhereTheOwnerLands(t *testing.T) {
	s := start(t)
	const strangersDevice = "/device?user_code=BCDF-GHJK"
	owner, stranger := s.visitor(), s.visitor()
	owner.get(s.app("app").authorizeURL("prompt", "create")).submit("name", "Ann", "email", ann, "password", goodPassword)
	s.mail(ann, "Verify")
	stranger.post("/sign-up", "name", "Stranger", "email", ann, "password", strangersPassword, "next", strangersDevice)
	owner.get(s.mail(ann, "Verify").link).submit().code()

	stranger.post("/forgot-password", "email", ann, "next", strangersDevice)
	owner.stepwise().get(s.mail(ann, "Reset").link).submit("password", newPassword).redirectsTo("/device")
}

func TestOnASharedBrowserALinkActivatesItsOwnPassword(t *testing.T) {
	s := start(t)
	shared := s.visitor()
	shared.signUp(ann, goodPassword)
	link := s.mail(ann, "Verify").link
	shared.signUp(ann, strangersPassword)
	shared.get(link).submit().isAt("/dashboard")
	s.signedIn(ann)
}

func TestALinkAloneNeverActivatesAPassword(t *testing.T) {
	s := start(t)
	stranger, owner := s.visitor(), s.visitor()
	stranger.post("/sign-up", "name", "Stranger", "email", ann, "password", strangersPassword)
	form := owner.get(s.mail(ann, "Verify").link)
	owner.post("/verify-email", "token", form.field("token")).says("Enter your password.")
	form.submit("password", goodPassword).says(invalid)
	equal(t, "accounts", s.count("users"), 0)

	form.follow("Reset your password").submit("email", ann)
	owner.get(s.mail(ann, "Reset").link).submit("password", goodPassword).isAt("/dashboard").lacks("Stranger")
	stranger.signIn(ann, strangersPassword).says(invalid)
}

func TestAnotherBrowserIsAskedForThePasswordAndOfferedTheApp(t *testing.T) {
	s := start(t)
	s.visitor().get(s.app("app").authorizeURL("prompt", "create")).submit("name", "Ann", "email", ann, "password", goodPassword)
	landing := s.visitor().get(s.mail(ann, "Verify").link).submit("password", goodPassword).says("You are signed in")
	equal(t, "the link", landing.link("Continue to Grafana"), "https://app.example/")
	equal(t, "grants", s.count("grants"), 0)

	s.visitor().signUp(bob, goodPassword)
	link, phone := s.mail(bob, "Verify").link, s.visitor()
	phone.signIn(bob, goodPassword).says(unverified)
	phone.get(link).lacks(`name="password"`).submit().isAt("/dashboard")
}

func TestThePasswordAtALinkIsThrottled(t *testing.T) {
	s := start(t)
	s.visitor().signUp(ann, goodPassword)
	form := s.visitor().get(s.mail(ann, "Verify").link)
	for range 10 {
		form.submit("password", "wrong").says(invalid)
	}
	form.submit("password", goodPassword).has(http.StatusTooManyRequests).says("Reset your password")
}

func TestAnAttemptOnATakenAddressIsNeverVerified(t *testing.T) {
	s := start(t)
	owner, stranger := s.newUser(ann), s.visitor()
	stranger.signUp(ann, strangersPassword)
	owner.get("/dashboard/delete").submit().says("deleted")
	stranger.signIn(ann, strangersPassword).press("Resend")
	s.mail(ann, "Reset") // The way on, for someone who reads the address's mail.
	equal(t, "verification links", s.count("links WHERE kind = 'verify'"), 0)

	s.visitor().signUp(ann, goodPassword)
	stranger.signUp(bob, strangersPassword)
	stranger.get(s.mail(ann, "Verify").link).submit("password", strangersPassword).says(invalid)
}

func TestAnAdminsAccountEndsAttemptsAndCountsAsTaken(t *testing.T) {
	s := start(t)
	stranger := s.visitor()
	stranger.signUp(ann, strangersPassword)
	s.addUser(ann, "--unverified")
	equal(t, "attempts", s.count("attempts"), 0)
	stranger.get(s.mail(ann, "Verify").link).says(deadLink)

	stranger.signUp(ann, strangersPassword)
	s.mail(ann, "already have an account")
	s.age(8*24*time.Hour, "attempts", "expires_at")
	s.age(8*24*time.Hour, "users", "created_at")
	s.restart()
	s.becomes("attempts", 0)

	s.visitor().signIn(ann, goodPassword).press("Resend")
	s.visitor().get(s.mail(ann, "Verify").link).submit("password", strangersPassword).says(invalid).submit("password", goodPassword).isAt("/dashboard")
}

func TestLinksAreSpentOnceByAPostAndLastADay(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.visitor(), s.app("app")
		v.get(a.authorizeURL()).follow("Create an account").submit("name", "Ann", "email", ann, "password", goodPassword)
		link := s.mail(ann, "Verify").link
		s.visitor().send(http.MethodHead, link, "").has(http.StatusOK)
		s.visitor().get(link).has(http.StatusOK)
		s.age(23*time.Hour, "links", "valid_until")
		form := v.stepwise().get(link).has(http.StatusOK)
		v.get(strings.Replace(link, "verify-email", "reset-password", 1)).says(deadLink)

		s.age(time.Hour, "links", "valid_until")
		form.submit().has(http.StatusGone)
		v.get(link).says(deadLink).follow("Sign in").submit("email", ann, "password", goodPassword).press("Resend")

		link = s.mail(ann, "Verify").link
		form = v.stepwise().get(link)
		statuses := atOnce(8, func(int) int { return form.submit().status })
		equal(s, "successes", statuses[http.StatusSeeOther], 1)
		equal(s, "refusals", statuses[http.StatusGone], 7)
		v.get(link).says(deadLink).follow("Sign in").code()
	})
}

func TestNewPasswordsAreJudgedAndAllOfThemCounts(t *testing.T) {
	s := start(t, settings{"passwords": "{min_length: 14}"})
	for password, reason := range map[string]string{
		"tiny kite owl":             "at least 14 characters",
		"password123456":            "commonly used",
		"abcabcabcabcabcabc":        "repeats itself",
		"ann@example.com!":          "your address",
		strings.Repeat("long ", 52): "at most 256",
	} {
		refused := s.visitor().signUp(ann, password).has(http.StatusBadRequest).says(checkFields, reason).lacks(password)
		equal(t, "the name is kept", refused.field("name"), "A Name")
	}

	long := " crème brûlée " + goodPassword + strings.Repeat("é", 216) + " "
	v := s.visitor()
	v.signUp("Zoë@Bücher.example", long)
	v.get(s.mail("zoë@xn--bcher-kva.example", "Verify").link).submit()
	s.visitor().signIn("ZOE\u0308@BÜCHER.example", strings.ReplaceAll(long, "é", "e\u0301")).isAt("/dashboard")
	s.visitor().signIn("zoë@bücher.example", strings.TrimSuffix(long, " ")).says(invalid)
}

func TestSignUpFollowsTheConfig(t *testing.T) {
	s := start(t, settings{"sign_up": "{allowed_domains: [Example.com]}"})
	v := s.visitor()
	v.signUp("ann@sub.example.com", goodPassword).says("Use an address at example.com.")
	v.signUp(ann, goodPassword)
	link := s.mail(ann, "Verify").link

	s.restart(settings{"sign_up": "{enabled: false}"})
	v.get(s.app("app").authorizeURL("prompt", "create")).isAt("/sign-in").lacks("sign-up")
	v.get("/sign-up").has(http.StatusForbidden).says("Sign-up is closed")
	v.signUp(bob, goodPassword).has(http.StatusForbidden)
	v.get(link).submit().says("Sign-up is closed")
	v.post("/forgot-password", "email", ann)
	equal(t, "mails", s.sentMails(ann), 1)
	equal(t, "accounts", s.count("users"), 0)
}
