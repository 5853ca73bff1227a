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
syntax match twtlModelKeyword /^type\ze\s\+octile\|^\%(height\|width\)\ze\s\+\d\+\s*$/

" A grid's rows are a block scalar, in which # is a wall. Those of a Moving AI map run to the end of the file.
syntax region twtlModelGrid matchgroup=twtlModelKey start=/^\z(\s*\)\%(map\s*:\|-\)\s*[|>][-+0-9]*\s*\%(#.*\)\?$/
      \ end=/^\%(\z1\s\|\s*$\)\@!/ contains=twtlModelWall,twtlModelFree
syntax match twtlModelWall /[#@]\+/ contained
syntax match twtlModelFree /\.\+/ contained
syntax region twtlModelTerrain matchgroup=twtlModelKeyword start=/^map\s*$/ end=/\%$/ contains=twtlModelGround
syntax match twtlModelGround /[.GS]\+/ contained
syntax sync minlines=2000

highlight default link twtlModelGrid String
highlight default link twtlModelWall Keyword
highlight default link twtlModelFree Comment
highlight default link twtlModelTerrain twtlModelWall
highlight default link twtlModelGround twtlModelFree
highlight default link twtlModelNumber Number
highlight default link twtlModelConstant Constant
highlight default link twtlModelString String
highlight default link twtlModelKey Identifier
highlight default link twtlModelTag Type
highlight default link twtlModelKeyword Keyword
highlight default link twtlModelComment Comment

let b:current_syntax = 'twtl-model'
