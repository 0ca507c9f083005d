function original = yalmip_originals()
%YALMIP_ORIGINALS YALMIP's own list of solvers and its sdpsettings, as symcone_yalmip found them.
  if ~isappdata(0, 'symcone_yalmip'), symcone_yalmip(); end  % the path was saved, or made by genpath
  original = getappdata(0, 'symcone_yalmip');
end
