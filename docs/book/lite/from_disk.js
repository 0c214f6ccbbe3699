// A page opened from disk may load no module and start no worker, so it can only say how to serve it.
"use strict";

function explainServing(book) {
  const served = `http://localhost:8000/${location.href.slice(book.href.length)}`;
  const folder = decodeURIComponent(book.pathname).replace(/^\/(?=[A-Z]:)/i, "").slice(0, -1);
  document.body.innerHTML = `<main class="lab-from-disk">
    <h1>To run a notebook, you need a web server</h1>
    <p>You opened this page from disk, where a browser will not run Python.</p>
    <p>If you have the study's source, run this in its folder, and open the address it prints:</p>
    <pre>python make.py serve</pre>
    <p>If you have only the book, any Python can serve it:</p>
    <pre>python -m http.server --bind 127.0.0.1 --directory "<span></span>"</pre>
    <p>Then open <a></a>.</p>
    <p>With no Python at all, ask your teacher for the book's web address.</p>
  </main>`;
  document.querySelector("main span").textContent = folder;
  Object.assign(document.querySelector("main a"), { href: served, textContent: served });
}

if (location.protocol === "file:") explainServing(new URL("..", document.currentScript.src));
