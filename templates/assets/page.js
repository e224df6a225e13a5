// Enhancements. Every page works without them.
'use strict';

for (const input of document.querySelectorAll('input[type=password]')) {
  const toggle = document.createElement('button');
  const show = (shown) => {
    input.type = shown ? 'text' : 'password';
    toggle.textContent = shown ? 'Hide' : 'Show';
    toggle.setAttribute('aria-label', `${toggle.textContent} password`);
  };
  toggle.type = 'button';
  toggle.className = 'reveal';
  toggle.addEventListener('click', () => show(input.type === 'password'));
  // Browsers remember what is sent from a text field.
  input.form.addEventListener('submit', () => show(false));
  show(false);
  input.after(toggle);
}

// A double click would spend a link, and then be shown that it is spent.
for (const form of document.forms) {
  let sentAt = -Infinity;
  form.addEventListener('submit', (event) => {
    if (event.timeStamp - sentAt < 1500) event.preventDefault();
    else sentAt = event.timeStamp;
  });
}

document.querySelector('form[data-send]')?.submit();
