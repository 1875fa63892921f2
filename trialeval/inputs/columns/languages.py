"""The usual headers of Chinese, Japanese and Korean yards, turned into English words."""

import re

# Each English word or phrase, with its spellings in Chinese, Japanese and Korean.
_GLOSSARY = {
    "run": "航次 航走 测次 测程 回次 항주 회차",
    "number": "序号 编号 序號 編號 番号 번호 순번",
    "date": "日期 日付 月日 年月日 날짜 일자",
    "time": "时间 時間 时刻 時刻 日時 시각 시간 일시",
    "start": "开始 開始 起始 시작",
    "end": "结束 結束 終了 종료",
    "duration": "历时 用时 耗时 所要時間 航走時間 소요시간 항주시간",
    "distance": "距离 距離 거리",
    "heading": "航向 艏向 船首向 首向 船首方位 針路 진로 침로 선수방위 선수각 헤딩",
    "cog": "对地航向 對地航向 対地針路 대지침로",
    "speed": "航速 速度 速力 船速 속력 속도 선속",
    "over ground": "对地 對地 対地 대지",
    "through water": "对水 對水 対水 대수",
    "revolutions": "转速 轉速 转数 回転数 回転速度 회전수 회전속도",
    "shaft": "轴 軸 螺旋桨 螺旋槳 プロペラ 축 프로펠러",
    "engine": "主机 主機関 主機 機関 주기관 주기 엔진",
    "power": "功率 出力 動力 출력 동력",
    "horsepower": "马力 馬力 마력",
    "brake": "制动 制動 제동",
    "torque": "扭矩 转矩 トルク 토크",
    "relative": "相对 相對 相対 视 상대",
    "true": "真 绝对 絶対 진 절대",
    "wind speed": "风速 風速 풍속",
    "wind direction": "风向 風向 풍향",
    "wind angle": "风向角 風向角 풍향각",
    "wind force": "风力 風力 风级 풍력",
    "wave height": "有义波高 有義波高 波高 浪高 유의파고 파고",
    "wave period": "波浪周期 波周期 파주기",
    "wave direction": "波向 浪向 파향",
    "swell height": "涌高 うねり高さ 너울높이",
    "port": "左舷 左 좌현",
    "starboard": "右舷 右 우현",
    "mean": "平均 평균",
    "diameter": "直径 直徑 직경 지름",
    "draught": "吃水 喫水 흘수",
    "water depth": "水深 수심",
    "displacement": "排水量 배수량",
    "density": "海水密度 密度 比重 해수밀도 밀도 비중",
    "water temperature": "海水温度 水温 해수온도 수온",
    "lpp": "垂线间长 垂線間長 수선간장",
    "beam": "型宽 型幅 선폭",
    "hull number": "船号 船番 호선",
    "fore": "船首 艏 首 선수",
    "aft": "船尾 艉 尾 선미",
    "efficiency": "效率 効率 효율",
}
_ENGLISH = {term: english for english, terms in _GLOSSARY.items() for term in terms.split()}
_TERM = re.compile("|".join(sorted(_ENGLISH, key=len, reverse=True)))
EAST_ASIAN = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]+")


def translated(text: str) -> str:
    """What the glossary lacks stays as it is."""
    return _TERM.sub(lambda found: f" {_ENGLISH[found[0]]} ", text)
