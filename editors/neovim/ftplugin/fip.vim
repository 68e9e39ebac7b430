if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=--\ %s comments=s1fl:{-,mb:-,ex:-},:--
setlocal formatoptions-=t formatoptions+=croql
setlocal iskeyword+=39 suffixesadd=.fip,.lib,.cp
setlocal expandtab shiftwidth=2 softtabstop=-1

let b:undo_ftplugin = 'setlocal commentstring< comments< formatoptions< iskeyword< suffixesadd<'
      \ . ' expandtab< shiftwidth< softtabstop<'
