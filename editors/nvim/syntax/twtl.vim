if exists('b:current_syntax')
  finish
endif

syntax match twtlOperator /=>\|->\|[<>=!]=\|[*.·&∧|∨!~¬⇒^=<>≤≥≠]/
syntax match twtlNumber /-\?\<\d\+\%(\.\d\+\)\?\%(\%(\^\d\+\)\@12<![eE][-+]\?\d\+\>\)\?/
" In `H^4 s`, the `s` is a proposition.
syntax match twtlUnit /\%(\%(^\|[^^[:alnum:]_]\)\d\+\s*\)\@24<=\%([num]\?s\|min\|[hd]\)\>/
syntax match twtlWhile /\<while\ze\%(\s*[!~¬("“⊤⊥]\|\s\+\%(while\>\)\@!\K\)\|[\])]\@1<=\s\+\zswhile\>/
syntax match twtlWhile /\<within\ze\s\+\%(\%(while\|within\)\>\)\@!\k\|\<during\ze\s*\[/
syntax match twtlHold /\<H\ze\s*\^/
syntax keyword twtlConstant true false True False TRUE FALSE ε
syntax match twtlConstant /[⊤⊥]/
syntax match twtlString /["“][^"”]*["”]\?/
syntax match twtlComment "\%(//\|#\).*" contains=@Spell

" A keyword is one only at the start of an item that fits it.
syntax match twtlKeyword /^\s*\%(let\|spec\|assert\|accept\|reject\|traces\|require\)\ze\s\+\%(\K\|"\)/ nextgroup=twtlName skipwhite
syntax match twtlKeyword /^\s*props\ze\s\+\%(\K\|"\)/
syntax match twtlKeyword /^\s*step\ze\s\+\d/
syntax match twtlKeyword /^\s*\%(label\|assume\|column\)\ze\s\+\%(\k\+\|"[^"]*"\)\s*=>\@!/
syntax match twtlKeyword /)\@1<=\s*\zsto\ze\s*(/
syntax match twtlKeyword /\%(^\s*column\s.*["”0-9]\s*\)\@<=in\ze\s\+\K/ nextgroup=twtlColumnUnit skipwhite
syntax match twtlColumnUnit /\K\+/ contained
syntax match twtlName /\K\k*/ contained
syntax region twtlModel matchgroup=twtlKeyword start=/^\s*model\ze\s*["“]/ end=/$/ contains=twtlString,twtlNumber,twtlComment,twtlModelOption
syntax keyword twtlModelOption from with waiting contained

highlight default link twtlOperator Operator
highlight default link twtlNumber Number
highlight default link twtlUnit Number
highlight default link twtlColumnUnit Number
highlight default link twtlWhile Keyword
highlight default link twtlHold Special
highlight default link twtlConstant Boolean
highlight default link twtlString String
highlight default link twtlComment Comment
highlight default link twtlKeyword Keyword
highlight default link twtlModelOption Keyword
highlight default link twtlName Function

let b:current_syntax = 'twtl'
