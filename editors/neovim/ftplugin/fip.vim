if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=--\ %s comments=s1fl:{-,mb:-,ex:-},:--
setlocal formatoptions-=t formatoptions+=croql
setlocal iskeyword+=39 suffixesadd=.fip,.lib,.cp
setlocal expandtab shiftwidth=2 softtabstop=-1

" Writing adds a missing last line end. The server must see it too, or formatting adds a second.
if &fixendofline && !&binary
  setlocal endofline
endif

let b:undo_ftplugin = 'setlocal commentstring< comments< formatoptions< iskeyword< suffixesadd<'
      \ . ' expandtab< shiftwidth< softtabstop<'
