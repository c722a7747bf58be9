package web

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"
)

const visitorCookie = "satchel_visitor"

// chatPage gives each browser a secret, which is its personal chat.
func (s *Site) chatPage(c echo.Context) error {
	secret := rand.Text()
	if cookie, err := c.Cookie(visitorCookie); err == nil && cookie.Value != "" {
		secret = cookie.Value
	}
	setCookie(c, visitorCookie, secret, 365*24*time.Hour)
	return page(c, http.StatusOK, "chat.html")
}

// identify names the visitor by a digest of the secret, so that nothing stored gives a way into a chat.
func identify(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		cookie, err := c.Cookie(visitorCookie)
		if err != nil || cookie.Value == "" {
			return echo.NewHTTPError(http.StatusBadRequest, "The chat needs its cookie: allow cookies and reload the page.")
		}
		digest := sha256.Sum256([]byte(cookie.Value))
		c.Set(visitorCookie, "web-"+hex.EncodeToString(digest[:16]))
		return next(c)
	}
}

func visitor(c echo.Context) string {
	id, _ := c.Get(visitorCookie).(string)
	return id
}
