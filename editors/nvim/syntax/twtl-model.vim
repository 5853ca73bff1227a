if exists('b:current_syntax')
  finish
endif

syntax match twtlModelNumber /-\?\<\d\+\%(\.\d\+\)\?\>/
syntax keyword twtlModelConstant true false True False null None
syntax match twtlModelString /'[^']*'\|"[^"]*"/
syntax match twtlModelKey /\%('[^']*'\|"[^"]*"\)\ze\s*:\|\<\k\+\ze:\%(\s\|$\)/
syntax match twtlModelTag "!!\?[[:alnum:]_/:.]\+"
syntax match twtlModelKeyword /^\%(name\|init\)\ze\s\+[^ :]\|^\s*;\s*$/
syntax match twtlModelComment /\%(^\|\s\)#.*/ contains=@Spell

highlight default link twtlModelNumber Number
highlight default link twtlModelConstant Constant
highlight default link twtlModelString String
highlight default link twtlModelKey Identifier
highlight default link twtlModelTag Type
highlight default link twtlModelKeyword Keyword
highlight default link twtlModelComment Comment

let b:current_syntax = 'twtl-model'
